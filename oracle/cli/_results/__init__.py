"""What `oracle eval` makes of a result: lines, JSON, a CSV file or a picture."""
