// The globe: a unit sphere straight ahead of the camera.
//
// The angles between the ground, the sun and the eye change slowly across a triangle, so they are
// worked out here, once a vertex, and the fragment shader only turns them into colour.

attribute vec3 a_position;
attribute vec3 a_normal;
attribute vec2 a_tex_coord0;

uniform mat4 u_model_view_projection;
uniform mat3 u_normal_matrix;
uniform vec3 u_sun_direction;    // towards the sun, in eye space, of unit length
uniform float u_camera_distance; // from the centre of the globe, in radii

varying vec2 v_tex_coord;
varying vec2 v_sunward_coord; // the clouds here shade the ground at v_tex_coord
varying float v_sun_height;   // 1 at noon, 0 at sunset, negative at night
varying float v_sun_east;     // positive in the morning, negative in the afternoon
varying float v_facing;       // 1 in the middle of the disc, 0 at its edge
varying vec3 v_glint_offset;  // zero where level water mirrors the sun into the eye

const float TAU = 6.2831853;

// Far higher than real clouds, whose shadows would be too short to see. In texture heights.
const float CLOUD_HEIGHT = 0.0028;

void main() {
    vec3 up = normalize(u_normal_matrix * a_normal);
    float longitude = TAU * a_tex_coord0.s;
    vec3 east = normalize(u_normal_matrix * vec3(-cos(longitude), 0.0, sin(longitude)));
    vec3 south = cross(east, up);

    // On a unit sphere the normal is also the way from the centre to the surface.
    vec3 to_eye = normalize(vec3(0.0, 0.0, u_camera_distance) - up);

    v_sun_height = dot(up, u_sun_direction);
    v_sun_east = dot(east, u_sun_direction);
    v_facing = dot(up, to_eye);
    v_glint_offset = up - normalize(u_sun_direction + to_eye);

    // The map is twice as wide as it is high, and its rows shrink to nothing at the poles.
    float row_length = 2.0 * max(length(a_normal.xz), 0.2);
    vec2 sunward = vec2(v_sun_east / row_length, dot(south, u_sun_direction));
    v_tex_coord = a_tex_coord0;
    v_sunward_coord = a_tex_coord0 + CLOUD_HEIGHT * sunward;

    gl_Position = u_model_view_projection * vec4(a_position, 1.0);
}
