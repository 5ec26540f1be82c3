; The per-user installer. build.sh defines VERSION, VERSION_NUMBERS, COMPRESSOR, WORK, OUT,
; PYTHON_DLL, LONGEST_NAME and SIZE_KB, and writes remove_files.nsh.
;
; Files are removed one by one, by name, and folders only when empty. So nothing of the user's is
; ever lost, even a run saved among the program's files.
Target amd64-unicode
!if ${COMPRESSOR} == none
  SetCompress off
!else
  SetCompressor /SOLID ${COMPRESSOR}
  SetCompressorDictSize 32
!endif
ManifestDPIAware true
ManifestSupportedOS Win10
RequestExecutionLevel user
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinMessages.nsh

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\pumpbench"
!define UNINSTALLER "uninstall-pumpbench.exe"
!define OLDEST_BUILD 17763 ; Windows 10 version 1809, which Qt needs

Name "pumpbench ${VERSION}"
BrandingText "pumpbench ${VERSION}"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\pumpbench"
InstallDirRegKey HKCU "${KEY}" InstallLocation

!define MUI_ICON "${WORK}/pumpbench.ico"
!define MUI_UNICON "${WORK}/pumpbench.ico"
!define MUI_LANGDLL_WINDOWTITLE "pumpbench"
!define MUI_LANGDLL_INFO "Language / Idioma"
!define MUI_LANGDLL_ALLLANGUAGES
!define MUI_LANGDLL_REGISTRY_ROOT HKCU
!define MUI_LANGDLL_REGISTRY_KEY "${KEY}"
!define MUI_LANGDLL_REGISTRY_VALUENAME InstallerLanguage

!define MUI_DIRECTORYPAGE_TEXT_TOP "$(Welcome)"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT "$(Installed)"
!define MUI_FINISHPAGE_RUN "$INSTDIR\pumpbench-gui.exe"
!define MUI_FINISHPAGE_SHOWREADME "$INSTDIR\manual\$(ManualPage)"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(OpenManual)"
!define MUI_FINISHPAGE_SHOWREADME_NOTCHECKED
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Farewell)"
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE PortugueseBR
!insertmacro MUI_RESERVEFILE_LANGDLL

!macro Text NAME ENGLISH PORTUGUESE
  LangString ${NAME} ${LANG_ENGLISH} "${ENGLISH}"
  LangString ${NAME} ${LANG_PORTUGUESEBR} "${PORTUGUESE}"
!macroend
!insertmacro Text Welcome \
  "pumpbench tests centrifugal pumps. It is installed for your account only, and needs neither an administrator nor the internet.$\n$\nAn earlier version is replaced. Your runs, benches and preferences are kept." \
  "O pumpbench faz ensaios de bombas centrífugas. Ele é instalado só para a sua conta e não precisa de administrador nem de internet.$\n$\nUma versão anterior é substituída. Seus ensaios, bancadas e preferências são mantidos."
!insertmacro Text Installed \
  "pumpbench and its manual are in the Start menu.$\n$\nThe command pumpbench works in any terminal that you open from now on." \
  "O pumpbench e o manual estão no menu Iniciar.$\n$\nO comando pumpbench funciona em qualquer terminal aberto a partir de agora."
!insertmacro Text Farewell \
  "pumpbench will be removed. Your runs, benches and preferences are kept." \
  "O pumpbench será removido. Seus ensaios, bancadas e preferências são mantidos."
!insertmacro Text OpenManual "Open the manual" "Abrir o manual"
!insertmacro Text ManualPage "index.html" "docs\primeiro-ensaio.html"
!insertmacro Text Running \
  "pumpbench is open, and may be in the middle of a test. Close it, then try again." \
  "O pumpbench está aberto e pode estar no meio de um ensaio. Feche-o e tente de novo."
!insertmacro Text OldWindows \
  "pumpbench needs Windows 10 (version 1809 or later) or Windows 11." \
  "O pumpbench precisa do Windows 10 (versão 1809 ou mais nova) ou do Windows 11."
!insertmacro Text LongFolder \
  "The folder's path is too long for Windows. Choose a shorter one." \
  "O caminho da pasta é longo demais para o Windows. Escolha um mais curto."
!insertmacro Text TakenFolder \
  "This folder holds another program's Python. Choose another folder." \
  "Esta pasta contém o Python de outro programa. Escolha outra pasta."
!insertmacro Text LockedFolder \
  "You may not write in this folder. Choose another folder." \
  "Você não tem permissão para gravar nesta pasta. Escolha outra pasta."
!insertmacro Text NotRemoved \
  "The earlier version could not be removed. Restart the computer, then try again." \
  "Não foi possível remover a versão anterior. Reinicie o computador e tente de novo."
!insertmacro Text NoCommand \
  "The command pumpbench could not be added to your PATH. In a terminal, type its full name: $INSTDIR\pumpbench.exe" \
  "Não foi possível adicionar o comando pumpbench ao seu PATH. No terminal, digite o nome completo: $INSTDIR\pumpbench.exe"

VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey /LANG=0 ProductName pumpbench
VIAddVersionKey /LANG=0 FileDescription "pumpbench setup"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

!macro Refuse MESSAGE
  MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
  SetErrorLevel 2
  Abort "${MESSAGE}"
!macroend

; Windows lets nobody write to a library that a running program has loaded.
!macro WaitUntilClosed FOLDER
  ${DoWhile} ${FileExists} "${FOLDER}\python\${PYTHON_DLL}"
    ClearErrors
    FileOpen $0 "${FOLDER}\python\${PYTHON_DLL}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" /SD IDCANCEL IDRETRY`
      SetErrorLevel 2
      Abort "$(Running)"
    ${EndIf}
  ${Loop}
!macroend

; Leaves the exit code in $0.
!macro ChangePath ACTION
  StrCpy $0 1
  ExecWait '"$INSTDIR\python\pythonw.exe" -I -B "$INSTDIR\python\user_path.py" ${ACTION} "$INSTDIR"' $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

; The earlier version's own uninstaller knows which files were its own.
!macro RemoveEarlier FOLDER
  ${If} ${FileExists} "${FOLDER}\${UNINSTALLER}"
    !insertmacro WaitUntilClosed "${FOLDER}"
    StrCpy $0 1
    ExecWait '"${FOLDER}\${UNINSTALLER}" /S _?=${FOLDER}' $0
    ${If} $0 != 0
      !insertmacro Refuse "$(NotRemoved)"
    ${EndIf}
    Delete "${FOLDER}\${UNINSTALLER}"
    RMDir "${FOLDER}"
  ${EndIf}
!macroend

Function .onInit
  !insertmacro MUI_LANGDLL_DISPLAY
FunctionEnd

Function un.onInit
  ${IfNot} ${Silent}
    !insertmacro MUI_UNGETLANGUAGE
  ${EndIf}
FunctionEnd

Function CheckDestination
  ReadRegStr $0 HKLM "Software\Microsoft\Windows NT\CurrentVersion" CurrentBuildNumber
  ${If} $0 < ${OLDEST_BUILD}
    !insertmacro Refuse "$(OldWindows)"
  ${EndIf}
  StrLen $0 $INSTDIR
  IntOp $0 $0 + ${LONGEST_NAME}
  ${If} $0 > 258
    !insertmacro Refuse "$(LongFolder)"
  ${EndIf}
  ${If} ${FileExists} "$INSTDIR\python\python.exe"
  ${AndIfNot} ${FileExists} "$INSTDIR\pumpbench.exe"
  ${AndIfNot} ${FileExists} "$INSTDIR\${UNINSTALLER}"
    !insertmacro Refuse "$(TakenFolder)"
  ${EndIf}
  !insertmacro WaitUntilClosed $INSTDIR
  ClearErrors
  CreateDirectory $INSTDIR
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro Refuse "$(LockedFolder)"
  ${EndIf}
  Delete $0
FunctionEnd

Section
  Call CheckDestination
  ReadRegStr $1 HKCU "${KEY}" InstallLocation
  ${If} $1 != ""
    !insertmacro RemoveEarlier $1
  ${EndIf}
  !insertmacro RemoveEarlier $INSTDIR

  ; The uninstaller comes first, so that an interrupted installation can be removed too.
  SetOutPath $INSTDIR
  WriteUninstaller "$INSTDIR\${UNINSTALLER}"
  WriteRegStr HKCU "${KEY}" DisplayName pumpbench
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" DisplayIcon "$INSTDIR\pumpbench-gui.exe"
  WriteRegStr HKCU "${KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${KEY}" EstimatedSize ${SIZE_KB}
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
  SetDetailsPrint textonly
  File /r "${WORK}/pumpbench/*"
  SetDetailsPrint both

  SetOutPath $DOCUMENTS ; where the shortcuts start
  CreateShortcut "$SMPROGRAMS\pumpbench.lnk" "$INSTDIR\pumpbench-gui.exe"
  CreateShortcut "$SMPROGRAMS\pumpbench manual.lnk" "$INSTDIR\manual\$(ManualPage)"
  !insertmacro ChangePath add
  ${If} $0 != 0
    MessageBox MB_OK|MB_ICONEXCLAMATION "$(NoCommand)" /SD IDOK
  ${EndIf}
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed $INSTDIR
  !insertmacro ChangePath remove
  SetDetailsPrint textonly
  !include "${WORK}/remove_files.nsh"
  SetDetailsPrint both
  Delete "$SMPROGRAMS\pumpbench.lnk"
  Delete "$SMPROGRAMS\pumpbench manual.lnk"
  Delete "$INSTDIR\${UNINSTALLER}"
  RMDir $INSTDIR
  DeleteRegKey HKCU "${KEY}"
SectionEnd
