//! Makes the textures that the examples embed.

fn main() {}
