"""The wind resource that an assessment gives."""
