"""The emptiness game (Laroussinie and Markey, Theorem 28) and the engines that solve it."""
