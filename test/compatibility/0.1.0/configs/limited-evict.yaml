directory: { scheme: limited-evict }
