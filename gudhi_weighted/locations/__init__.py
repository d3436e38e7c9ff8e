"""Where each bar lies, and what it needs."""
