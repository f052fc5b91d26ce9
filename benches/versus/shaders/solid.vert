#version 300 es
in vec3 a_position, a_normal;
in vec2 a_tex_coord0;
uniform mat4 u_camera, u_model;
out vec3 v_point, v_normal;
out vec2 v_tex_coord;

void main() {
    vec4 point = u_model * vec4(a_position, 1.0);
    v_point = point.xyz;
    v_normal = mat3(u_model) * a_normal;
    v_tex_coord = a_tex_coord0;
    gl_Position = u_camera * point;
}
