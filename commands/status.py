"""Exit statuses."""

BAD_INPUT = 2

TARGET_MISSED = 3
