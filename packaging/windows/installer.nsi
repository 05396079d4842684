; Installs for one user, with no administrator. build_windows.py defines VERSION, HOME, ICON and OUTPUT.

Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define APP_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\lsdesk"
!define TYPE_KEY "Software\Classes\lsdesk.project"
!define ENDING_KEY "Software\Classes\.lsdesk"
!define WINDOW "$INSTDIR\lsdesk-window.exe"

Name "lsdesk ${VERSION}"
OutFile "${OUTPUT}"
BrandingText " "
InstallDir "$LOCALAPPDATA\Programs\lsdesk"
InstallDirRegKey HKCU "${APP_KEY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "lsdesk will be removed. Your projects, workbooks and preferences stay."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A library that is loaded cannot be opened for writing.
!macro WaitUntilClosed
    ${DoWhile} ${FileExists} "$INSTDIR\runtime\python311.dll"
        ClearErrors
        FileOpen $0 "$INSTDIR\runtime\python311.dll" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "lsdesk is running, or its folder is read-only. \
                Close lsdesk, wait a minute, and try again." /SD IDCANCEL IDCANCEL`
            Abort "Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

Section
    ${If} ${FileExists} "$INSTDIR\runtime\*.*"
    ${AndIfNot} ${FileExists} "$INSTDIR\uninstall-lsdesk.exe"
        MessageBox MB_ICONSTOP "$INSTDIR has a folder 'runtime' that this installer did not make. \
            Install in another folder." /SD IDOK
        Abort "Nothing was changed."
    ${EndIf}
    !insertmacro WaitUntilClosed

    RMDir /r "$INSTDIR\runtime"  ; an older version's modules must not mix with these
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\uninstall-lsdesk.exe"  ; first, so that an installation cut short can be redone
    File /r "${HOME}/*"

    SetOutPath "$DOCUMENTS"  ; the shortcut's working folder
    CreateShortcut "$SMPROGRAMS\lsdesk.lnk" "${WINDOW}"

    WriteRegStr HKCU "${ENDING_KEY}" "" "lsdesk.project"
    WriteRegStr HKCU "${TYPE_KEY}" "" "lsdesk project"
    WriteRegStr HKCU "${TYPE_KEY}\DefaultIcon" "" "${WINDOW},0"
    WriteRegStr HKCU "${TYPE_KEY}\shell\open\command" "" '"${WINDOW}" "%1"'
    ${RefreshShellIcons}

    WriteRegStr HKCU "${APP_KEY}" DisplayName "lsdesk"
    WriteRegStr HKCU "${APP_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${APP_KEY}" DisplayIcon "${WINDOW},0"
    WriteRegStr HKCU "${APP_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${APP_KEY}" UninstallString '"$INSTDIR\uninstall-lsdesk.exe"'
    WriteRegStr HKCU "${APP_KEY}" QuietUninstallString '"$INSTDIR\uninstall-lsdesk.exe" /S'
    WriteRegDWORD HKCU "${APP_KEY}" NoModify 1
    WriteRegDWORD HKCU "${APP_KEY}" NoRepair 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${APP_KEY}" EstimatedSize $0
SectionEnd

; Only what was installed goes, by name: the user may have saved work in the same folder.
Section Uninstall
    !insertmacro WaitUntilClosed
    RMDir /r "$INSTDIR\runtime"
    Delete "$INSTDIR\lsdesk.exe"
    Delete "${WINDOW}"
    Delete "$INSTDIR\THIRD-PARTY-LICENCES.txt"
    Delete "$INSTDIR\uninstall-lsdesk.exe"
    RMDir "$INSTDIR"
    RMDir /r "$LOCALAPPDATA\lsdesk\Cache"
    Delete "$SMPROGRAMS\lsdesk.lnk"

    DeleteRegKey HKCU "${ENDING_KEY}"
    DeleteRegKey HKCU "${TYPE_KEY}"
    DeleteRegKey HKCU "${APP_KEY}"
    ${RefreshShellIcons}
SectionEnd
