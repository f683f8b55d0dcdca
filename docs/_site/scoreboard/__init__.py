"""What writes docs/scoreboard.md and its picture."""
