"""What `listen` does with an event: it runs the user's commands, and opens the Spotify app."""
