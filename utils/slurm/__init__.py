"""The parts of utils/submit."""
