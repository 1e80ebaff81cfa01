if exists('b:current_syntax')
  finish
endif

syntax keyword tauKeyword fn mod test type use
syntax keyword tauBoolean true false
syntax keyword tauType bool f32 f64 i32 i64 str
syntax match tauType /\<\u\w*/
syntax match tauNumber /\<\d\+\%(\.\d\+\)\=\>/
syntax match tauOperator /->\|::\|&&\|||\|[-+*\/<>=!|]=\=/
syntax match tauReturn /\^/
syntax match tauMutable /\<[a-z_]\w*!\%(=[^=]\)\@!/
syntax match tauPanic /\<panic!/
syntax match tauFunction /\%(\<fn\s\+\)\@8<=[a-z_]\w*/

syntax match tauEscape /\\./ contained
syntax region tauString start=/"/ end=/"\|$/ contains=tauEscape
syntax match tauComment /#.*/ contains=@Spell
syntax region tauComment start=/###/ end=/###/ contains=@Spell
syntax sync fromstart

highlight default link tauBoolean Boolean
highlight default link tauComment Comment
highlight default link tauEscape SpecialChar
highlight default link tauFunction Function
highlight default link tauKeyword Keyword
highlight default link tauMutable Identifier
highlight default link tauNumber Number
highlight default link tauOperator Operator
highlight default link tauPanic Exception
highlight default link tauReturn Keyword
highlight default link tauString String
highlight default link tauType Type

let b:current_syntax = 'tau'
