"""Many elections: batches of files, random models and experiments, here or on a cluster."""
