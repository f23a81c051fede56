directory: { scheme: limited-broadcast }
