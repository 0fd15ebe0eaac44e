"""The search for minimal contrast patterns."""
