"""The parts of utils/export."""
