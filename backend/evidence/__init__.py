"""Why an answer is what it is: small models, traces and reasons."""
