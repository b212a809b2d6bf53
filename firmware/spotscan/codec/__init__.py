"""From a media reference to bar levels and back. No pixels here."""
