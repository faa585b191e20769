"""The drawings that several studies, or the API, share. Nothing here computes a statistic."""
