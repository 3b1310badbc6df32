"""Islands as MPI ranks or threads, and the messages between them."""
