"""Long searches in pieces: run here, on local processes or on a cluster, and resumable."""
