//! GLKit for desktop games.
