"""What keys, their choices and drivers are called, alike in forms, reports and messages."""
