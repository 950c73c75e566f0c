"""What the scripts in tools/ and the tests share."""
