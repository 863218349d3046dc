#include "os/win32/vulkan_loader.h"
#include "os/file.h"
#include "os/win32/win32.h"

#include <stdlib.h>

bool win32_file_has_version(const char *path, unsigned major, unsigned minor, unsigned patch) {
    wchar_t *wide = win32_path(path);
    DWORD size = wide ? GetFileVersionInfoSizeW(wide, NULL) : 0;
    void *resource = size ? malloc(size) : NULL;
    VS_FIXEDFILEINFO *info;
    UINT info_size;
    uint64_t version = 0;
    if (resource && GetFileVersionInfoW(wide, 0, size, resource) &&
        VerQueryValueW(resource, L"\\", (void **)&info, &info_size) && info_size >= sizeof *info)
        version = (uint64_t)info->dwFileVersionMS << 16 | HIWORD(info->dwFileVersionLS);
    free(resource);
    free(wide);
    return version >= ((uint64_t)major << 32 | (uint64_t)minor << 16 | patch);
}

bool win32_is_elevated(void) {
    union {
        TOKEN_MANDATORY_LABEL label;
        char room[sizeof(TOKEN_MANDATORY_LABEL) + SECURITY_MAX_SID_SIZE];
    } found;
    HANDLE token;
    DWORD size;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token))
        return false;
    bool is_known = GetTokenInformation(token, TokenIntegrityLevel, &found, sizeof found, &size);
    CloseHandle(token);
    return is_known && *GetSidSubAuthority(found.label.Label.Sid, 0) >= SECURITY_MANDATORY_HIGH_RID;
}

/* Each value's name is a manifest's path, and its data is 0 unless the layer is turned off. */
bool win32_machine_has_layer(const char *manifest_name) {
    HKEY key;
    if (RegOpenKeyExA(HKEY_LOCAL_MACHINE, WIN32_EXPLICIT_LAYERS_KEY, 0, KEY_QUERY_VALUE, &key))
        return false;
    bool has_layer = false;
    LSTATUS status = ERROR_SUCCESS;
    for (DWORD i = 0; !has_layer && (status == ERROR_SUCCESS || status == ERROR_MORE_DATA); i++) {
        char path[OS_PATH_MAX];
        DWORD length = sizeof path;
        DWORD is_off = 1;
        DWORD size = sizeof is_off;
        status = RegEnumValueA(key, i, path, &length, NULL, NULL, (BYTE *)&is_off, &size);
        has_layer = status == ERROR_SUCCESS && !is_off &&
                    _stricmp(path_base_name(path), manifest_name) == 0;
    }
    RegCloseKey(key);
    return has_layer;
}
