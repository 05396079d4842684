/* lsdesk.exe and lsdesk-window.exe: runs runtime\start.py.
 * Python is loaded into this process, so that the taskbar and the Task Manager show lsdesk's name and icon. */

#define _WIN32_WINNT 0x0A00
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#define LONGEST_PATH 32768

typedef int (*PyMain)(int, wchar_t **);

static wchar_t runtime[LONGEST_PATH], python[LONGEST_PATH], script[LONGEST_PATH];

int wmain(int count, wchar_t **arguments) {
    GetModuleFileNameW(NULL, runtime, LONGEST_PATH - MAX_PATH);
    wcscpy(wcsrchr(runtime, L'\\'), L"\\runtime");
    wcscat(wcscpy(python, runtime), L"\\python311.dll");
    wcscat(wcscpy(script, runtime), L"\\start.py");

    AddDllDirectory(runtime); /* where the libraries find the Visual C++ runtime */
    HMODULE library = LoadLibraryExW(python, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    if (!library) {
        MessageBoxW(NULL,
                    L"lsdesk cannot load its folder \"runtime\". Unpack the whole zip first, or install lsdesk again.",
                    L"lsdesk", MB_ICONERROR);
        return 1;
    }

    wchar_t **words = calloc(count + 2, sizeof *words);
    words[0] = arguments[0];
    words[1] = script;
    memcpy(words + 2, arguments + 1, (count - 1) * sizeof *words);
    return ((PyMain)GetProcAddress(library, "Py_Main"))(count + 1, words);
}
