"""The timing core: from sizes, machines and a sequence to times, and what those are worth."""
