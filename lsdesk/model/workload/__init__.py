"""The time that is needed of work centres, crews and tools, against the time that they have; and what is short."""
