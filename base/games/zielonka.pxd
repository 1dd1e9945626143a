from qctl.base.games.attractors cimport Attractors
