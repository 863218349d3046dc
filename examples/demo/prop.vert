#version 450

layout(location = 0) in vec2 corner;
layout(push_constant) uniform Placement { vec2 centre; float scale; float hue; };
layout(location = 0) out vec3 colour;

void main() {
    gl_Position = vec4(centre + corner * scale, 0, 1);
    colour = 0.5 + 0.5 * cos(6.283 * (hue + vec3(0, 0.33, 0.67)));
}
