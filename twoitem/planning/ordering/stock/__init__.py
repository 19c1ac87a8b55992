"""The stock of many items, by age, through many futures."""
