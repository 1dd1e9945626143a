"""Classical automata on ranked trees and infinite words, as values that files hold."""
