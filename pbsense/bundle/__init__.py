"""A settled round's public bundle. Only `writing` needs Django. See docs/verifying.md."""
