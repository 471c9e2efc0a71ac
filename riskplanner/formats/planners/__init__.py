"""Planning tools' own files. Each reader fills a `Source`, which `assembly` makes a project."""
