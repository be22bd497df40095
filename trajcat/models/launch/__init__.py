"""The two ends of a transfer, and how errors at one show at the other (JPL TR 32-77, section II)."""
