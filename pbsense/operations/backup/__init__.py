"""A whole installation in one zip file. docs/backup.md describes the format."""
