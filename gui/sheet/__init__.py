"""The data sheet, which the Test screen and Results both show."""
