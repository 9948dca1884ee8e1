"""The machinery behind the Equal Shares rules."""
