"""Work that waits for a worker: assessments and planning tools."""
