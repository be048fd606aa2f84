"""Speed and accuracy, measured beside a yardstick in the same run. Start with `make bench`."""
