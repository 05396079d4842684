"""From the spreadsheets that people keep to a problem: sources, then regions, then tables."""
