"""Running an installation: checks, health, logs, metrics and backups."""
