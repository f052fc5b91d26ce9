#version 300 es
precision highp float;
uniform sampler2D u_texture;
uniform vec3 u_tint;
in vec3 v_point, v_normal;
in vec2 v_tex_coord;
out vec4 color;

const vec3 LIGHT = vec3(-0.48, 0.6, 0.64), EYE = vec3(0.0, 0.0, 4.0);

void main() {
    vec3 normal = normalize(v_normal);
    vec3 halfway = normalize(LIGHT + normalize(EYE - v_point));
    float diffuse = 0.2 + 0.8 * max(dot(normal, LIGHT), 0.0);
    float specular = pow(max(dot(normal, halfway), 0.0), 40.0);
    color = vec4(texture(u_texture, v_tex_coord).rgb * u_tint * diffuse + 0.5 * specular, 1.0);
}
