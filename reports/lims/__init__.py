"""What a program needs to rely on the API: safe retries, ETags and the feed of events."""
