"""The largest problem that lsdesk takes, whatever kind of file it comes from."""

MOST_ROWS = 200_000  # of changeovers, which a matrix multiplies, and of all other tables together
MOST_CELLS = 3_000_000
MOST_COLUMNS = 16_384  # as in Excel
MOST_FAULTS = 100_000  # cells that cannot be read
LONGEST_TEXT = 500
MOST_OPERATIONS = 1_000_000
