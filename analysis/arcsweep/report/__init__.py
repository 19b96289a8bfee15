"""The report: findings in words, then panels of figures and tables, in one page."""
