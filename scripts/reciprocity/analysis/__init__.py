"""The statistics that several studies, or the API, share."""
