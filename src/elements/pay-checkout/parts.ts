/** The parts of the elements inside `<pay-checkout>`, which it passes on. */
export const PARTS =
  'above,actions,amount,barcode,below,biller-code,button,cashier-name,change-button,channel,' +
  'code,consent,contact-link,copy-button,current-method,fee,field,fold,group,heading,hint,icon,input,' +
  'instructions,logo,merchant,message,method,methods,nmid,notice,number,paid-button,' +
  'placeholder,print-button,qr,receipt,return-link,save-button,timer,widget';

/** Those and its own, for an element around it. */
export const CHECKOUT_PARTS = `${PARTS},details-button,items,shop,shop-logo,stage,summary,test-mode`;
