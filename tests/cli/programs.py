"""Other people's programs that the tests run."""

VKCUBE = ["vkcube", "--c", "30", "--validate"]
GLMARK2 = ["glmark2", "-s", "128x128", "-b", "build:duration=0.5"]
HOSTILE_TEXTS = [
    "</script><script>document.title='ran'</script>",
    "<img src=x onerror=\"document.title='ran'\">",
    "<!--<script>", "'); DROP TABLE objects; --", "=cmd|' /C calc'!A0", " +1", "-1", "@SUM(1)",
    'a;=1,"b"', "__proto__", "@DATA@", "Größe 影"]
ZINK = {"LIBGL_ALWAYS_SOFTWARE": "1", "MESA_LOADER_DRIVER_OVERRIDE": "zink",
        "GALLIUM_DRIVER": "zink"}


def ffmpeg(device="vulkan=v,instance_extensions=VK_EXT_debug_utils"):
    return ["ffmpeg", "-v", "error", "-init_hw_device", device, "-filter_hw_device", "v",
            "-f", "lavfi", "-i", "testsrc=s=128x128:d=0.4", "-vf",
            "format=yuv420p,hwupload,libplacebo=w=64:h=64,hwdownload,format=yuv420p",
            "-f", "md5", "-"]
