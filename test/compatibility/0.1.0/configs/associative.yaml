directory: { scheme: associative }
