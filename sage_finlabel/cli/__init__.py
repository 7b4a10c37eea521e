"""The finlabel command: arguments, printing and exit statuses."""
