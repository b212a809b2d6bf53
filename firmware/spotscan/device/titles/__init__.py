"""The list of titles: its file, and how a new one arrives."""
