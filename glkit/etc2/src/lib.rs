//! Decodes ETC1, ETC2 and EAC compressed textures.

#![forbid(unsafe_code)]
