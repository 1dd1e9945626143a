"""Each logic, written in the core language that the compiler takes."""
