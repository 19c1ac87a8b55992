"""The Plan page. Its first step makes a scenario from the shop, and its second plans any scenario."""
