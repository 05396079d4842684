"""The shop floor: what should have happened, bookings, and scanned tickets."""
