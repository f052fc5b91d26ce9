// The backdrop: one triangle that covers the screen, at the far plane.
//
// Everything is measured in radii of the globe's disc, so the picture keeps its proportions in a
// window of any shape.

attribute vec2 a_position; // (-1, -1), (3, -1) and (-1, 3)

uniform mat4 u_projection;
uniform float u_camera_distance; // from the centre of the globe, in radii

varying vec2 v_from_centre; // of length 1 on the edge of the globe
varying vec2 v_star_coord;

// Turns the galaxy by 25 degrees, and fits 7 by 3.5 radii of sky into one copy of the texture.
const mat2 STAR_TURN = mat2(0.906, -0.423, 0.423, 0.906);
const vec2 STAR_SCALE = vec2(1.0 / 7.0, -1.0 / 3.5);

void main() {
    // Undoing the projection's scale gives the tangent of the angle from the line of sight. A ray
    // that grazes a unit sphere has a tangent of 1 / sqrt(distance^2 - 1).
    vec2 tangent = a_position / vec2(u_projection[0][0], u_projection[1][1]);
    v_from_centre = tangent * sqrt(u_camera_distance * u_camera_distance - 1.0);
    v_star_coord = STAR_TURN * v_from_centre * STAR_SCALE + 0.5;

    // Just short of the far plane, so that the default depth test passes against a cleared buffer.
    gl_Position = vec4(a_position, 0.9999, 1.0);
}
