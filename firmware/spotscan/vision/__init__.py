"""From pixels to bar heights. No coding theory here."""
