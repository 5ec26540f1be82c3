/* pumpbench.exe and pumpbench-gui.exe: run `python -I -m MODULE` from the folder "python" beside them.
 *
 * Python runs inside this process. With a child process or a batch file in between, Ctrl-C or a
 * closed console could end the program before it has stopped the drive.
 * The build defines MODULE and PYTHON_DLL.
 */
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#define LONGEST_PATH 32768

typedef int (*PyMain)(int, wchar_t **);

static wchar_t folder[LONGEST_PATH], library[LONGEST_PATH], python[LONGEST_PATH];

static int report_missing_python(void) {
    const wchar_t *message = PRIMARYLANGID(GetUserDefaultUILanguage()) == LANG_PORTUGUESE
        ? L"O pumpbench não conseguiu carregar a sua pasta \"python\". "
          L"Extraia o arquivo zip inteiro ou instale o pumpbench de novo."
        : L"pumpbench could not load its \"python\" folder. "
          L"Extract the whole zip file, or install pumpbench again.";
#ifdef WINDOW
    MessageBoxW(NULL, message, L"pumpbench", MB_ICONERROR);
#else
    fwprintf(stderr, L"%ls\n", message);
#endif
    return 1;
}

int wmain(int count, wchar_t **words) {
    /* Leave room for the names that are added below. */
    if (!GetModuleFileNameW(NULL, folder, LONGEST_PATH - 64)) return report_missing_python();
    wcscpy(wcsrchr(folder, L'\\'), L"\\python");
    wcscat(wcscpy(library, folder), L"\\" PYTHON_DLL);
    wcscat(wcscpy(python, folder), L"\\python.exe");

    /* Extension modules look here for python3.dll and the C++ runtime. */
    AddDllDirectory(folder);
    HMODULE loaded = LoadLibraryExW(library, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    PyMain run = loaded ? (PyMain)(void *)GetProcAddress(loaded, "Py_Main") : NULL;
    if (!run) return report_missing_python();

    wchar_t **arguments = calloc(count + 4, sizeof *arguments);
    if (!arguments) return 1;
    arguments[0] = python; /* becomes sys.executable */
    arguments[1] = L"-I";
    arguments[2] = L"-m";
    arguments[3] = L"" MODULE;
    for (int i = 1; i < count; i++) arguments[i + 3] = words[i];
    return run(count + 3, arguments);
}
