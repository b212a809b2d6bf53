"""From a ref to a song: the library, Spotify's web services, and what to start after a scan."""
