"""What the site adds to the README, the manual and the notebooks."""
