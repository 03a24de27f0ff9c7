"""What spans every app: first-run set-up, the home page and the site commands."""
