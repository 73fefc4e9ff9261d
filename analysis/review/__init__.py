"""Expert review: events, decisions and their record."""
