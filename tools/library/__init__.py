"""From a ref to a song: the library, and Spotify's web services."""
