"""The JSON that goes in and out. A key, once published, keeps its name and meaning."""
